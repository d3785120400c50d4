"""From a `Classification` to what people read and keep. Nothing here prints."""
