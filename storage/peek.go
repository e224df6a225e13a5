package storage

import (
	"context"
	"errors"

	"github.com/uptrace/bun"
)

// PeekSQLite lets look read the database at path without migrating it, so its format
// may be any. If it has no tables yet, look is not called.
func PeekSQLite(ctx context.Context, path string, look func(Reader) error) error {
	db, err := sqlitePool(path, 1, "mode=rw")
	if err != nil {
		return err
	}
	return peek(ctx, db, "SELECT EXISTS (SELECT 1 FROM sqlite_schema WHERE name = 'users')", look)
}

// PeekPostgres is PeekSQLite for a postgres:// URL.
func PeekPostgres(ctx context.Context, rawURL string, look func(Reader) error) error {
	db, _, err := reachPostgres(ctx, rawURL)
	if err != nil {
		return err
	}
	return peek(ctx, db, "SELECT to_regclass('users') IS NOT NULL", look)
}

func peek(ctx context.Context, db *bun.DB, hasTables string, look func(Reader) error) error {
	var begun bool
	err := db.NewRaw(hasTables).Scan(ctx, &begun)
	if begun {
		err = look(Reader{db, db})
	}
	return errors.Join(err, db.Close())
}

// BackupSQLite copies the database at path, as of one moment, into an empty file.
// It does not migrate, so a newer Lintel can back up before it first starts.
func BackupSQLite(ctx context.Context, path, into string) error {
	db, err := sqlitePool(path, 1, "mode=rw")
	if err != nil {
		return err
	}
	_, err = db.ExecContext(ctx, "VACUUM INTO ?", into)
	return errors.Join(err, db.Close())
}

// SealedKeysInSQLite returns the sealed signing keys in the database at path, for a
// secret to be tried on. It does not migrate either.
func SealedKeysInSQLite(ctx context.Context, path string) (sealed [][]byte, err error) {
	err = PeekSQLite(ctx, path, func(r Reader) error { return r.db.NewSelect().Table(SealedKey).Column("sealed").Scan(ctx, &sealed) })
	return sealed, err
}
