package storage

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/uptrace/bun/driver/pgdriver"
)

// replanAfter bounds the uses of a plan, which may be from when its table was empty.
const replanAfter = 1000

// A postgresConnector gives connections that take ? for an argument, as SQLite's do.
type postgresConnector struct{ *pgdriver.Connector }

// A postgresConn prepares each statement that comes with arguments, unless it is to a
// pooler, which may pass the next one to another server process.
type postgresConn struct {
	*pgdriver.Conn
	direct bool
	kept   map[string]*keptStmt
}

type keptStmt struct {
	contextStmt
	uses int
}

func (c postgresConnector) Connect(ctx context.Context) (driver.Conn, error) {
	opened, err := c.Connector.Connect(ctx)
	if err != nil {
		return nil, err
	}
	conn, ok := opened.(*pgdriver.Conn)
	if !ok {
		return nil, errors.Join(errOldDriver, opened.Close())
	}
	direct, err := isDirect(ctx, conn)
	if err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	return &postgresConn{conn, direct, map[string]*keptStmt{}}, nil
}

// isDirect reports whether the process that greeted a connection is the one that answers it.
// A pooler makes an ID up for its greeting, since it has to route cancellations itself.
func isDirect(ctx context.Context, conn *pgdriver.Conn) (bool, error) {
	greeter := reflect.ValueOf(conn).Elem().FieldByName("processID") // pgdriver has no method for it.
	if !greeter.CanInt() {
		return false, nil
	}
	err := touched(conn.ExecContext(ctx, fmt.Sprintf("SELECT WHERE pg_backend_pid() = %d", greeter.Int()), nil))
	if errors.Is(err, ErrNotFound) {
		return false, nil
	}
	return err == nil, err
}

// numbered turns each ? into $1, $2 and so on.
func numbered(query string, args []driver.NamedValue) string {
	var text strings.Builder
	for _, arg := range args {
		before, after, _ := strings.Cut(query, "?")
		fmt.Fprintf(&text, "%s$%d", before, arg.Ordinal)
		query = after
	}
	return text.String() + query
}

func (c *postgresConn) keep(ctx context.Context, query string, args []driver.NamedValue) (contextStmt, error) {
	if kept := c.kept[query]; kept != nil {
		if kept.uses++; kept.uses < replanAfter {
			return kept, nil
		}
		delete(c.kept, query)
		if err := kept.Close(); err != nil {
			return nil, err
		}
	}
	stmt, err := withContext(c.PrepareContext(ctx, numbered(query, args)))
	if err == nil {
		c.kept[query] = &keptStmt{contextStmt: stmt}
	}
	return stmt, err
}

func (c *postgresConn) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (result driver.Result, err error) {
	if !c.direct || len(args) == 0 {
		return c.Conn.ExecContext(ctx, numbered(query, args), args)
	}
	stmt, err := c.keep(ctx, query, args)
	if err == nil {
		result, err = stmt.ExecContext(ctx, args)
	}
	return result, c.closeIfBroken(err)
}

func (c *postgresConn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (rows driver.Rows, err error) {
	if !c.direct || len(args) == 0 {
		return c.Conn.QueryContext(ctx, numbered(query, args), args)
	}
	stmt, err := c.keep(ctx, query, args)
	if err == nil {
		rows, err = stmt.QueryContext(ctx, args)
	}
	return rows, c.closeIfBroken(err)
}

// closeIfBroken does for a prepared statement what pgdriver does only for others. After a
// timeout, the next statement would be handed this one's answer.
func (c *postgresConn) closeIfBroken(err error) error {
	if refusal, answered := errors.AsType[pgdriver.Error](err); err != nil && (!answered || refusal.Field('V') != "ERROR") {
		_ = c.Close() // The first error says more.
	}
	return err
}
