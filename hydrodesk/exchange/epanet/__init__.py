"""EPANET's input files. The conventions are those of EPANET 2.2 and 2.3."""
