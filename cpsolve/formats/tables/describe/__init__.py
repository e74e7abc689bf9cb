"""From titles, first rows and options to a schema: which column has which role, unit and date order."""
