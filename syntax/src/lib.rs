//! Text to trees: missions, models and traces, and the formatter.
