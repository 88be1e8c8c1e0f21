"""The terrain analysis that P.452 and P.1812 share, and its link to the mechanisms in `p452`.

The section and equation numbers are those of P.452-17, unless they name P.1812.
"""
