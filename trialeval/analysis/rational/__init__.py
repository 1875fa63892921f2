"""The rational evaluation: the stages, the `Solution` that every fit returns, and a folder for each fit."""
