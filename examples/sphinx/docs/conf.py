project = "Recipes"
