"""`netdesign serve`: the store, the API and a worker as three processes under one supervisor."""
