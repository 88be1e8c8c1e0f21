"""What can be done with any model: variants, added losses, inversion, draws, sweeps, plots."""
