"""Protein structures, predicted contacts and RNA structures."""
