package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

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
		err = errors.New("the database was encrypted under another secret, and nothing was changed\n" +
			"hint: list the earlier secret too, as `secret: [NEW, OLD]`; one that Lintel made itself is in the .secret file beside the database")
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

// secretFile is where Lintel keeps a secret that it made itself.
func secretFile(cfg *config.Config) string { return cfg.Database + ".secret" }

func openKeyring(ctx context.Context, cfg *config.Config, store *storage.Store) (*keyring.Keyring, error) {
	if len(cfg.Secrets) > 0 {
		return keyring.New(cfg.Secrets...)
	}
	// A new secret would open nothing in a database that is already in use.
	existing, err := store.SigningKeys(ctx)
	if err == nil && len(existing) == 0 {
		err = keyring.CreateSecret(secretFile(cfg))
	}
	if err != nil {
		return nil, err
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

// accounts returns the account rules under a config.
func (in *instance) accounts(cfg *config.Config) (*account.Service, error) {
	renderer, err := templates.New(cfg)
	return &account.Service{Config: cfg, Store: in.store, Keyring: in.ring, Hasher: in.hasher, Outbox: in.outbox, Renderer: renderer}, err
}

// An admin is a command that is running on the database.
type admin struct {
	*cobra.Command
	*account.Service
	keys *keys.Manager
}

// asAdmin opens the config and the database around a command.
func asAdmin(run func(ctx context.Context, a admin, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		cfg, err := loadConfig(cmd)
		if err != nil {
			return err
		}
		in, err := openInstance(cmd.Context(), cfg)
		if err != nil {
			return err
		}
		accounts, err := in.accounts(cfg)
		if err == nil {
			err = run(cmd.Context(), admin{cmd, accounts, in.keys}, args)
		}
		return errors.Join(err, in.store.Close())
	}
}

// done prints a command's result, unless it failed.
func (a admin) done(err error, format string, args ...any) error {
	if err == nil {
		say(a.Command, format, args...)
	}
	return err
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return !errors.Is(err, fs.ErrNotExist)
}

// hasDatabase is false while opening the database would make a new file.
func hasDatabase(cfg *config.Config) bool { return cfg.UsesPostgres() || exists(cfg.Database) }
