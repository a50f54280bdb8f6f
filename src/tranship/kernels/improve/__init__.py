"""From a start to the optimum: MODI, the network simplex and the shootout."""
