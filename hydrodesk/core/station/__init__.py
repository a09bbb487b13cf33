"""Designing a pump station: choosing its pumps, checking it, and sizing its well and main."""
