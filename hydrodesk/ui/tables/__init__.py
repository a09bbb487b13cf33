"""Tables that copy to and paste from a spreadsheet."""
