package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"lintel/internal/account"
	"lintel/internal/config"
	"lintel/internal/keyring"
	"lintel/internal/keys"
	"lintel/internal/outbox"
	"lintel/internal/password"
	"lintel/storage"
	"lintel/templates"
)

// An instance is what a process opens once, and keeps when the config changes.
type instance struct {
	store  *storage.Store
	ring   *keyring.Keyring
	keys   *keys.Manager
	hasher *password.Hasher
	outbox *outbox.Outbox
}

func openInstance(ctx context.Context, cfg *config.Config) (*instance, error) {
	store, err := openStore(ctx, cfg)
	if err != nil {
		return nil, err
	}
	in := &instance{store: store, hasher: password.NewHasher()}
	if in.ring, err = openKeyring(ctx, cfg, store); err == nil {
		in.keys, err = keys.Open(ctx, store, in.ring)
	}
	if errors.Is(err, keyring.ErrUnreadable) {
		err = errWrongSecret
	}
	if err != nil {
		return nil, errors.Join(err, store.Close())
	}
	in.outbox = outbox.New(store, in.ring)
	return in, nil
}

func openStore(ctx context.Context, cfg *config.Config) (*storage.Store, error) {
	if cfg.UsesPostgres() {
		store, err := storage.OpenPostgres(ctx, cfg.Database)
		if err != nil {
			return nil, fmt.Errorf("cannot open the PostgreSQL database: %w\nhint: check `database` in the config, and that the server is running", err)
		}
		return store, nil
	}
	store, err := storage.OpenSQLite(ctx, cfg.Database)
	if err != nil {
		return nil, fmt.Errorf("cannot open %s: %w\nhint: check `database` in the config, and that this user may write to its folder", cfg.Database, err)
	}
	return store, nil
}

// accounts returns the account rules under a config.
func (in *instance) accounts(cfg *config.Config) (*account.Service, error) {
	renderer, err := templates.New(cfg)
	return &account.Service{Config: cfg, Store: in.store, Keyring: in.ring, Hasher: in.hasher, Outbox: in.outbox, Renderer: renderer}, err
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return !errors.Is(err, fs.ErrNotExist)
}

// hasDatabase is false while opening the database would make a new file.
func hasDatabase(cfg *config.Config) bool { return cfg.UsesPostgres() || exists(cfg.Database) }
