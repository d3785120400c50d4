"""The English Electric KDF9: an emulator, a Usercode assembler and an ALGOL 60 compiler."""
