// Package storage keeps Lintel's state in SQLite or PostgreSQL, through bun.
// One implementation serves both. It knows rows and their invariants, and leaves
// policy to its callers.
//
// A Reader has the queries. A Tx, which Store.Write provides, adds the changes.
// Anything that may happen only once is one conditional statement, so it holds
// across instances. Secrets arrive here already hashed or sealed, because bun
// writes values into the SQL text.
package storage

import (
	"context"
	"errors"
	"hash/fnv"

	"github.com/uptrace/bun"
)

var (
	// ErrNotFound means that no row matched, or that it no longer met the
	// condition of a change.
	ErrNotFound = errors.New("not found")
	// ErrDuplicate means that a value which must be unique is in use.
	ErrDuplicate = errors.New("already exists")

	errDeadlock = errors.New("deadlock")
	errDatabase = errors.New("database")
)

// A Reader runs queries, inside a transaction or outside one.
type Reader struct {
	db  bun.IDB
	hot statements
}

// A Store is an open database with a current schema.
type Store struct {
	Reader
	readers, writer *bun.DB
	queued          chan struct{}
	groups          *groupCommitter // nil on PostgreSQL
	lookups         *groupReader    // nil on SQLite
	writes          writeMeter
}

// A Tx is a write transaction.
type Tx struct {
	Reader
	afterCommit []func()
	store       *Store
}

func newStore(readers, writer *bun.DB) *Store {
	s := &Store{Reader: Reader{readers, readers.DB}, readers: readers, writer: writer, queued: make(chan struct{}, 1)}
	if !s.isPostgres() {
		s.hot, s.groups = uninterrupted{readers.DB}, &groupCommitter{db: writer, patience: lockPatience}
	}
	return s
}

// Close releases the database.
func (s *Store) Close() error { return errors.Join(s.readers.Close(), s.writer.Close()) }

// Ping checks that the database answers.
func (s *Store) Ping(ctx context.Context) error {
	_, err := s.db.NewSelect().Table("schema_versions").Exists(ctx)
	return classify(err)
}

// Write runs change in a transaction, which is on disk once Write returns nil.
// Inside it, use only the given context and Tx: SQLite has a single writer.
// After a deadlock, change runs again.
func (s *Store) Write(ctx context.Context, change func(context.Context, *Tx) error) error {
	return s.write(change, func(run func(context.Context, Reader) error) error {
		if s.groups != nil {
			return s.groups.transact(ctx, func(ctx context.Context, tx bun.Tx) error { return run(ctx, Reader{tx, tx.Tx}) })
		}
		return s.writer.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error { return run(ctx, Reader{tx, tx.Tx}) })
	})
}

// WriteOne is Write for a change that is a single statement. That is atomic by
// itself, which saves two round trips to PostgreSQL.
func (s *Store) WriteOne(ctx context.Context, change func(context.Context, *Tx) error) error {
	if s.groups != nil {
		return s.Write(ctx, change)
	}
	return s.write(change, func(run func(context.Context, Reader) error) error { return run(ctx, s.Reader) })
}

func (s *Store) write(change func(context.Context, *Tx) error, atomically func(func(context.Context, Reader) error) error) (err error) {
	const maxTries = 3
	var verdict error
	began := s.writes.begin()
	defer func() { s.writes.end(began, err, verdict) }()
	for try := 1; ; try++ {
		tx := &Tx{store: s}
		err := atomically(func(ctx context.Context, inner Reader) error {
			tx.Reader = inner
			verdict = change(ctx, tx)
			return verdict
		})
		if err == nil {
			for _, notify := range tx.afterCommit {
				notify()
			}
		}
		if !errors.Is(err, errDeadlock) || try == maxTries {
			return err
		}
	}
}

// AfterCommit has notify called once the transaction is on disk.
func (tx *Tx) AfterCommit(notify func()) { tx.afterCommit = append(tx.afterCommit, notify) }

// Lock waits until no other transaction holds the name, and holds it to the end
// of this one. It guards decisions about rows that may not exist yet.
func (tx *Tx) Lock(ctx context.Context, name string) error {
	if !tx.isPostgres() {
		return nil // A SQLite writer holds the whole database.
	}
	key := fnv.New64a()
	key.Write([]byte("lintel " + name))
	return tx.execPrepared(ctx, "SELECT pg_advisory_xact_lock(?)", key.Sum64()>>1)
}
