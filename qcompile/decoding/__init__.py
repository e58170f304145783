"""Decoders, which take Stim's detector error model, and sampling with them."""
