"""The peripherals: magnetic tape, paper tape, line printer and typewriter."""

from kdf9.devices.tape import Block, Tape

__all__ = ["Block", "Tape"]
