"""Score-driven Plackett-Luce models of rankings over time."""
