"""Files that are shared with other programs: JSON designs, tables and EPANET networks."""
