"""The peripherals: magnetic tape, paper tape, line printer and typewriter."""
