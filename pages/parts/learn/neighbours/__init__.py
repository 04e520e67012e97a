"""The second chapter: when do neighbours matter?"""
