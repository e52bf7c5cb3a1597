"""Large prints by neurally-guided patch synthesis (Texler et al., 2020)."""
