"""Hand calculations, with their working. A new one is a subclass of `Sheet`, in one of the topics' modules."""
