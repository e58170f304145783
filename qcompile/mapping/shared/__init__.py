"""What the searches share: efforts and rounds, workers, and the regions of a chip."""
