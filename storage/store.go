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
	"database/sql"
	"errors"
	"fmt"
	"hash/fnv"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect"
)

var (
	// ErrNotFound means that no row matched, or that it no longer met the
	// condition of a change.
	ErrNotFound = errors.New("not found")
	// ErrDuplicate means that a value which must be unique is in use.
	ErrDuplicate = errors.New("already exists")

	errDeadlock = errors.New("deadlock")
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
}

// A Tx is a write transaction.
type Tx struct {
	Reader
	afterCommit []func()
	store       *Store
}

func newStore(readers, writer *bun.DB) *Store {
	s := &Store{Reader: Reader{readers, readers}, readers: readers, writer: writer, queued: make(chan struct{}, 1)}
	if !s.isPostgres() {
		s.hot, s.groups = uninterrupted{readers.DB}, &groupCommitter{db: writer}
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
		return s.writer.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error { return run(ctx, Reader{tx, tx}) })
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

func (s *Store) write(change func(context.Context, *Tx) error, atomically func(func(context.Context, Reader) error) error) error {
	const maxTries = 3
	for try := 1; ; try++ {
		tx := &Tx{store: s}
		err := atomically(func(ctx context.Context, inner Reader) error {
			tx.Reader = inner
			return change(ctx, tx)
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
	return tx.exec(ctx, "SELECT pg_advisory_xact_lock(?)", key.Sum64()>>1)
}

func (r Reader) isPostgres() bool { return r.db.Dialect().Name() == dialect.PG }

// locking adds a row lock to a query, where the database has them.
func (tx *Tx) locking(query *bun.SelectQuery, mode string) *bun.SelectQuery {
	if tx.isPostgres() {
		return query.For(mode)
	}
	return query
}

func (tx *Tx) exec(ctx context.Context, query string, args ...any) error {
	_, err := tx.db.ExecContext(ctx, query, args...)
	return classify(err)
}

// execOne is exec for a conditional statement that must touch a row.
func (tx *Tx) execOne(ctx context.Context, query string, args ...any) error {
	return touched(tx.db.ExecContext(ctx, query, args...))
}

func (tx *Tx) insert(ctx context.Context, row any) error {
	_, err := tx.db.NewInsert().Model(row).Returning("").Exec(ctx)
	return classify(err)
}

func touched(result sql.Result, err error) error {
	if err != nil {
		return classify(err)
	}
	rows, err := result.RowsAffected()
	if err == nil && rows == 0 {
		return ErrNotFound
	}
	return err
}

func one[Row any](ctx context.Context, query *bun.SelectQuery) (*Row, error) {
	row := new(Row)
	if err := query.Model(row).Limit(1).Scan(ctx); err != nil {
		return nil, classify(err)
	}
	return row, nil
}

func all[Row any](ctx context.Context, query *bun.SelectQuery) ([]*Row, error) {
	var rows []*Row
	err := query.Model(&rows).Scan(ctx)
	return rows, classify(err)
}

// pageSize is how many rows inOrder reads at a time.
const pageSize = 1000

// inOrder visits the rows that shape selects by a unique column, a page at a
// time, so that a slow visitor holds neither memory nor a connection.
func inOrder[Row any](
	ctx context.Context, r Reader, shape func(*bun.SelectQuery) *bun.SelectQuery, column string, key func(*Row) string, visit func(*Row) error,
) error {
	for after := ""; ; {
		var rows []*Row
		err := r.where("? > ?", bun.Ident(column), after).Model(&rows).Apply(shape).Order(column).Limit(pageSize).Scan(ctx)
		if err != nil || len(rows) == 0 {
			return classify(err)
		}
		for _, row := range rows {
			if err := visit(row); err != nil {
				return err
			}
		}
		after = key(rows[len(rows)-1])
	}
}

func (r Reader) where(condition string, args ...any) *bun.SelectQuery {
	return r.db.NewSelect().Where(condition, args...)
}

// classify gives both databases' errors the same meaning.
func classify(err error) error {
	if err == nil {
		return nil
	}
	if errors.Is(err, sql.ErrNoRows) {
		return ErrNotFound
	}
	for _, meaning := range []error{postgresMeaning(err), sqliteMeaning(err)} {
		if meaning != nil {
			return fmt.Errorf("%w: %w", meaning, err)
		}
	}
	return fmt.Errorf("database: %w", err)
}

// Optional turns ErrNotFound into a nil row, for lookups that may well miss.
func Optional[Row any](row *Row, err error) (*Row, error) {
	if errors.Is(err, ErrNotFound) {
		return nil, nil
	}
	return row, err
}
