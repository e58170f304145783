"""The noise model, and the figures that it predicts."""
