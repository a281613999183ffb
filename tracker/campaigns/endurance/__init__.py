"""Hours and ages: each article's history, its failures by age, and the MTBF."""
