"""The trial: how a plan fares when the uncertain numbers turn out one way or another."""
