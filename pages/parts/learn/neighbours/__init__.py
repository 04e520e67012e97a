"""Chapter 2: when do neighbours matter more than positions?"""
