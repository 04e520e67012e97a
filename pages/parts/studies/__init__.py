"""What Tune and Compare share: starting, showing, resuming and storing a visitor's studies."""
