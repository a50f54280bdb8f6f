"""From a plan on a crisp table back to the problem: netting, prices and intervals."""
