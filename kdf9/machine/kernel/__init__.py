"""The run loop and the orders that it obeys, compiled by Numba. `native` builds and loads it."""
