"""What the user adds to a model: materials, the project file and design forces."""
