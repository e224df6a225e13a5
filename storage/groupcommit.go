package storage

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/uptrace/bun"
)

// maxGroup bounds how long the first member of a group waits for the others.
const maxGroup = 64

var errPanicked = errors.New("a change in the same transaction panicked")

// A groupCommitter lets the changes that queue for SQLite's one writer share a
// transaction, and so the wait for the disk. They run in turn, each undone if it fails,
// and the one that finds no other waiting commits. A lone change never waits.
type groupCommitter struct {
	db       *bun.DB
	patience time.Duration
	waiting  atomic.Int32

	mu   sync.Mutex
	open *group
	// refusal is why the last transaction that failed to begin did, at refusedAt.
	refusal   error
	refusedAt time.Time
}

type group struct {
	tx      bun.Tx
	changes int
	// err is why the transaction was lost. It is final once done is closed.
	err  error
	done chan struct{}
}

// transact returns once the change's group has ended. A change that failed waits
// too, since its verdict may rest on what the others wrote.
func (c *groupCommitter) transact(ctx context.Context, change func(context.Context, bun.Tx) error) error {
	g, err := c.takeTurn(ctx, change)
	if g == nil {
		return err
	}
	<-g.done
	return cmp.Or(g.err, err)
}

func (c *groupCommitter) takeTurn(ctx context.Context, change func(context.Context, bun.Tx) error) (*group, error) {
	queuedAt := time.Now()
	c.waiting.Add(1)
	c.mu.Lock()
	c.waiting.Add(-1)
	defer c.mu.Unlock()
	defer c.endIfLast()
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	// Interrupting a statement would undo the whole group.
	ctx = context.WithoutCancel(ctx)
	if c.open == nil {
		if c.refusedAt.After(queuedAt) {
			return nil, c.refusal // Or each in turn would wait out another process's lock.
		}
		var tx bun.Tx
		err := whileLocked(c.patience, func() (err error) {
			tx, err = c.db.BeginTx(ctx, nil)
			return err
		})
		if err != nil {
			c.refusal, c.refusedAt = classify(err), time.Now()
			return nil, c.refusal
		}
		c.open = &group{tx: tx, done: make(chan struct{})}
	}
	return c.open, c.open.apply(ctx, change)
}

// apply runs a change, and undoes it if it fails. The group counts as lost until
// that is done, which covers a panic, and an error on which SQLite rolled back by itself.
func (g *group) apply(ctx context.Context, change func(context.Context, bun.Tx) error) error {
	if g.changes++; g.changes == 1 {
		// With nothing to keep, it needs no savepoint, which would copy each page that it writes.
		g.err = errPanicked
		g.err = change(ctx, g.tx)
		return g.err
	}
	if _, g.err = g.tx.ExecContext(ctx, "SAVEPOINT change"); g.err != nil {
		return g.err
	}
	g.err = errPanicked
	end, err := "RELEASE change", change(ctx, g.tx)
	if err != nil {
		end = "ROLLBACK TO change; RELEASE change"
	}
	if _, g.err = g.tx.ExecContext(ctx, end); g.err != nil {
		// Only as text: to the others, this change's ErrNotFound is no answer.
		g.err = fmt.Errorf("database: the transaction was lost: %s", cmp.Or(err, g.err).Error())
	}
	return err
}

func (c *groupCommitter) endIfLast() {
	g := c.open
	switch {
	case g == nil:
		return
	case g.err != nil:
		_ = g.tx.Rollback() // SQLite may have done it.
	case c.hasCompany() && g.changes < maxGroup:
		return
	default:
		if err := g.tx.Commit(); err != nil {
			g.err = fmt.Errorf("database: %w", err)
		}
	}
	c.open = nil
	close(g.done)
}

// hasCompany first lets requests that are ready to run get as far as the queue. If there are none, it takes no time.
func (c *groupCommitter) hasCompany() bool {
	if c.waiting.Load() == 0 {
		runtime.Gosched()
	}
	return c.waiting.Load() > 0
}
