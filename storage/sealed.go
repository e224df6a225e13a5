package storage

// The purposes that stored values are sealed for. Each is the name of its table.
const (
	SealedKey     = "signing_keys"
	SealedMessage = "outbox"
)
