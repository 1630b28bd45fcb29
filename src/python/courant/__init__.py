"""Reads and draws the results of courant, from its files alone."""
