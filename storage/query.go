package storage

import (
	"context"
	"database/sql"
	"errors"
	"fmt"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect"
)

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

func insertAll[Row any](ctx context.Context, tx *Tx, rows []*Row) error {
	if len(rows) == 0 {
		return nil
	}
	return tx.insert(ctx, &rows)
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
	return fmt.Errorf("%w: %w", errDatabase, err)
}

// Optional turns ErrNotFound into a nil row, for lookups that may well miss.
func Optional[Row any](row *Row, err error) (*Row, error) {
	if errors.Is(err, ErrNotFound) {
		return nil, nil
	}
	return row, err
}

// distinct lists the few non-empty values of an indexed column by hopping from
// one to the next, where SELECT DISTINCT would read every row.
func (r Reader) distinct(ctx context.Context, table, column string) (values []string, err error) {
	err = r.db.NewRaw(`
		WITH RECURSIVE hops (hop) AS (
			SELECT MIN(?1) FROM ?0 WHERE ?1 > ''
			UNION ALL
			SELECT (SELECT MIN(?1) FROM ?0 WHERE ?1 > hop) FROM hops WHERE hop IS NOT NULL
		)
		SELECT hop FROM hops WHERE hop IS NOT NULL`, bun.Ident(table), bun.Ident(column)).Scan(ctx, &values)
	return values, classify(err)
}
