"""`python -m pdchar`, for where the command is not on the path."""

from ._program import main

main()
