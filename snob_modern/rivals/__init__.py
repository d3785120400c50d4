"""Other methods of the period, whose classifications the information measure can judge."""
