"""What each tissue carries: the atlas, how a catalogue is recognised as its own, and how one is learnt."""
