"""What the preset `tuned` adds to BBEDA: beam searches and local searches. See `extension`."""
