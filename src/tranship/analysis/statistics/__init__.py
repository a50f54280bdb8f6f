"""The numbers: means, confidence intervals, tests, ranks and the trial's standings."""
