"""The code generator: from the checked tree to Usercode. See docs/compiler.md."""
