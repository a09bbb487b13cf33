"""The design as immutable, validated data, with its quantities and units."""
