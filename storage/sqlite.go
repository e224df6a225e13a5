package storage

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/sqlitedialect"
	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

const (
	// lockPatience is how long another process's lock is waited for.
	lockPatience = 10 * time.Second
	// lockPoll is shorter than the pause that any bulk job leaves between its transactions. SQLite's own
	// wait slows to a try in 100 ms, and can miss them all.
	lockPoll = 4 * time.Millisecond
)

// OpenSQLite opens the database file at path, making and migrating it as needed.
func OpenSQLite(ctx context.Context, path string) (*Store, error) {
	if err := createPrivately(path); err != nil {
		return nil, err
	}
	_, _ = sqlite.Fdatasync(true) // As durable, and what SQLite's own builds do. Not every system has it.
	// An immediate transaction takes the write lock first, so it waits its turn
	// where a deferred one would fail halfway.
	writer, err := sqlitePool(path, 1, "_txlock=immediate&_pragma=foreign_keys(1)&_pragma=synchronous(full)&_pragma=fullfsync(1)"+
		"&_pragma=temp_store(memory)&_pragma=cache_size(-16000)")
	if err != nil {
		return nil, err
	}
	readers, err := sqlitePool(path, runtime.GOMAXPROCS(0)+2, "_pragma=query_only(1)")
	if err != nil {
		return nil, errors.Join(err, writer.Close())
	}
	store := newStore(readers, writer)
	if err = store.migrate(ctx, migrations); err == nil {
		err = enableWAL(ctx, writer)
	}
	if err == nil { // From here on only the start of a transaction can meet a lock, and whileLocked waits for that.
		_, err = writer.ExecContext(ctx, "PRAGMA busy_timeout = 0")
	}
	if err != nil {
		return nil, errors.Join(err, store.Close())
	}
	return store, nil
}

// createPrivately sets the mode, which SQLite copies to its journal files.
func createPrivately(path string) error {
	if _, err := os.Stat(path); err == nil {
		return nil
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_CREATE|os.O_RDWR, 0o600)
	if err != nil {
		return err
	}
	return file.Close()
}

func sqlitePool(path string, size int, options string) (*bun.DB, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	dsn := url.URL{
		Scheme:   "file",
		Path:     "/" + strings.TrimPrefix(filepath.ToSlash(absolute), "/"),
		RawQuery: fmt.Sprintf("_pragma=busy_timeout(%d)&%s", lockPatience.Milliseconds(), options),
	}
	connector, err := sqlite.NewConnector(dsn.String())
	if err != nil {
		return nil, err
	}
	db := sql.OpenDB(preparingConnector{connector})
	db.SetMaxOpenConns(size)
	db.SetMaxIdleConns(size)
	return bun.NewDB(db, sqlitedialect.New()), nil
}

// enableWAL retries, because the switch ignores busy_timeout when another
// process is making it too.
func enableWAL(ctx context.Context, db *bun.DB) error {
	err := whileLocked(lockPatience, func() error {
		_, err := db.ExecContext(ctx, "PRAGMA journal_mode = wal")
		return err
	})
	if err != nil {
		return fmt.Errorf("switching to write-ahead logging: %w", err)
	}
	return nil
}

// whileLocked repeats a try that meets another process's lock.
func whileLocked(patience time.Duration, try func() error) error {
	for began := time.Now(); ; time.Sleep(lockPoll) {
		if err := try(); sqliteCode(err)&0xff != sqlite3.SQLITE_BUSY || time.Since(began) >= patience {
			return err
		}
	}
}

func sqliteCode(err error) int {
	if sqliteErr, ok := errors.AsType[*sqlite.Error](err); ok {
		return sqliteErr.Code()
	}
	return sqlite3.SQLITE_OK
}

func sqliteMeaning(err error) error {
	switch sqliteCode(err) {
	case sqlite3.SQLITE_CONSTRAINT_UNIQUE, sqlite3.SQLITE_CONSTRAINT_PRIMARYKEY:
		return ErrDuplicate
	case sqlite3.SQLITE_CONSTRAINT_FOREIGNKEY:
		return ErrNotFound
	}
	return nil
}
