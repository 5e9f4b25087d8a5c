"""How rough is this volatility, how sure am I, and has it changed?"""

__version__ = "0.1.0"
