package storage

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"testing"

	"github.com/uptrace/bun"

	"lintel/internal/testenv"
)

// inOneGroup writes a user, and has other write one in the same group and then end
// as it likes. It returns the first's error, and the addresses that were kept.
func inOneGroup(t *testing.T, other func(ctx context.Context, tx *Tx, hangUp func()) error) (kept []string, first error) {
	store := emptySQLite(t).must(t)
	var others sync.WaitGroup
	first = store.Write(t.Context(), func(ctx context.Context, firstTx *Tx) error {
		others.Go(func() {
			defer func() { recover() }()
			ctx, hangUp := context.WithCancel(t.Context())
			defer hangUp()
			store.Write(ctx, func(ctx context.Context, tx *Tx) error {
				if tx.hot != firstTx.hot {
					t.Error("the changes have a transaction each")
				}
				return errors.Join(tx.CreateUser(ctx, newUser("other")), other(ctx, tx, hangUp))
			})
		})
		testenv.Eventually(t, "the other change to queue", func() bool { return store.groups.waiting.Load() == 1 })
		return firstTx.CreateUser(ctx, newUser("first"))
	})
	others.Wait()
	err := store.Write(t.Context(), func(ctx context.Context, tx *Tx) (err error) {
		kept, err = tx.EmailsFrom(ctx, "", 10)
		return err
	})
	if err != nil {
		t.Fatal("the next write:", err)
	}
	return kept, first
}

func TestAChangeInAGroupIsAcknowledgedOnlyIfItIsKept(t *testing.T) {
	for name, c := range map[string]struct {
		other func(ctx context.Context, tx *Tx, hangUp func()) error
		kept  string
	}{
		"the other succeeds": {func(context.Context, *Tx, func()) error { return nil }, "[first other]"},
		"the other fails":    {func(context.Context, *Tx, func()) error { return ErrNotFound }, "[first]"},
		"the other's caller hangs up": {func(ctx context.Context, tx *Tx, hangUp func()) error {
			hangUp()
			return tx.CreateUser(ctx, newUser("third"))
		}, "[first other third]"},
		"the other panics": {func(context.Context, *Tx, func()) error { panic("a bug") }, "[]"},
		"SQLite rolls back by itself": {func(ctx context.Context, tx *Tx, _ func()) error {
			return tx.exec(ctx, "UPDATE OR ROLLBACK users SET email = 'same'")
		}, "[]"},
		"the commit fails": {func(ctx context.Context, tx *Tx, _ func()) error {
			return errors.Join(tx.exec(ctx, "PRAGMA defer_foreign_keys = 1"), tx.Connect(ctx, "no one", "app"))
		}, "[]"},
	} {
		t.Run(name, func(t *testing.T) {
			kept, err := inOneGroup(t, c.other)
			if fmt.Sprint(kept) != c.kept || (err == nil) != (len(kept) > 0) {
				t.Errorf("kept %v, and the first change got %v", kept, err)
			}
			if errors.Is(err, ErrNotFound) || errors.Is(err, ErrDuplicate) {
				t.Errorf("the first change got another's verdict: %v", err)
			}
		})
	}
}

func TestQueuedChangesWaitOutAnotherProcessOnlyOnce(t *testing.T) {
	open := emptySQLite(t)
	store, other, recorded := open.must(t), open.must(t), new(recorder)
	store.groups.db, store.groups.patience = store.writer.WithQueryHook(recorded), 0
	lock, err := other.writer.Begin()
	if err != nil {
		t.Fatal(err)
	}
	write := func() error { return store.Write(t.Context(), func(context.Context, *Tx) error { return nil }) }

	var queued sync.WaitGroup
	store.groups.mu.Lock()
	for range 4 {
		queued.Go(func() {
			if write() == nil {
				t.Error("a change passed the lock")
			}
		})
	}
	testenv.Eventually(t, "the changes to queue", func() bool { return store.groups.waiting.Load() == 4 })
	store.groups.mu.Unlock()
	queued.Wait()
	if len(recorded.queries) != 1 {
		t.Errorf("they ran %q", recorded.queries)
	}
	if err := errors.Join(lock.Rollback(), write()); err != nil {
		t.Error("once the lock was gone:", err)
	}
}

// A latePause frees a lock after so many tries to take it.
type latePause struct {
	recorder
	at   int
	free func() error
}

func (p *latePause) AfterQuery(context.Context, *bun.QueryEvent) {
	if len(p.queries) == p.at {
		p.free()
	}
}

func TestAChangeKeepsTryingForTheLockOfABulkJob(t *testing.T) {
	open := emptySQLite(t)
	store, other := open.must(t), open.must(t)
	lock, err := other.writer.Begin()
	if err != nil {
		t.Fatal(err)
	}
	defer lock.Rollback()
	store.groups.db = store.writer.WithQueryHook(&latePause{at: 20, free: lock.Rollback})
	if err := store.Write(t.Context(), func(ctx context.Context, tx *Tx) error { return tx.CreateUser(ctx, newUser("ann")) }); err != nil {
		t.Error(err)
	}
}
