"""The peripherals: magnetic tape, paper tape, line printer and typewriter."""

from kdf9.devices.block import Block
from kdf9.devices.tape import Tape

__all__ = ["Block", "Tape"]
