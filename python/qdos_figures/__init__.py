"""The 17 figures of Salazar and Toral, drawn from the runs that tools/figures makes."""
