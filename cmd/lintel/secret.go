package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"

	"lintel/internal/config"
	"lintel/internal/keyring"
	"lintel/storage"
)

var errWrongSecret = errors.New("the database was encrypted under another secret, and nothing in it was changed\n" +
	"hint: list the earlier secret too, as `secret: [NEW, OLD]`; one that Lintel made itself is in the .secret file beside the database")

// secretFile is where Lintel keeps a secret that it made itself.
func secretFile(cfg *config.Config) string { return cfg.Database + ".secret" }

// openKeyring is readKeyring, and makes the secret of a new database.
func openKeyring(ctx context.Context, cfg *config.Config, store *storage.Store) (*keyring.Keyring, error) {
	if len(cfg.Secrets) == 0 {
		// A new secret would open nothing in a database that is already in use.
		existing, err := store.SigningKeys(ctx)
		if err == nil && len(existing) == 0 {
			err = keyring.CreateSecret(secretFile(cfg))
		}
		if err != nil {
			return nil, err
		}
	}
	return readKeyring(cfg)
}

func readKeyring(cfg *config.Config) (*keyring.Keyring, error) {
	if len(cfg.Secrets) > 0 {
		return keyring.New(cfg.Secrets...)
	}
	secret, err := keyring.ReadSecret(secretFile(cfg))
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("the database holds encrypted keys, but there is no secret\nhint: restore %s, or set `secret` in the config", secretFile(cfg))
	}
	if err != nil {
		return nil, err
	}
	return keyring.New(secret)
}

// trySecret checks that the secret opens a SQLite database, without migrating it.
func trySecret(ctx context.Context, cfg *config.Config) error {
	sealedKeys, err := storage.SealedKeysInSQLite(ctx, cfg.Database)
	if err != nil {
		return fmt.Errorf("cannot read %s: %w", cfg.Database, err)
	}
	if len(sealedKeys) == 0 {
		return nil
	}
	ring, err := readKeyring(cfg)
	if err != nil {
		return err
	}
	for _, sealed := range sealedKeys {
		if _, err := ring.Open(storage.SealedKey, sealed); err != nil {
			return errWrongSecret
		}
	}
	return nil
}
