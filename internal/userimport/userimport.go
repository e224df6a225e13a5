// Package userimport moves the accounts in a file into the database: all of them
// or, if any row is bad, none. Accounts that are already there are left as they
// are, so an import can be run again.
//
// Checked rows wait in a temporary file, and memory holds a few bytes for each.
package userimport

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"lintel/internal/account"
	"lintel/internal/userfile"
	"lintel/storage"
)

const (
	// batchSize is how many rows share a query or a transaction.
	batchSize = 4000
	// pause leaves SQLite's write lock free for a server that is polling for it.
	pause = 20 * time.Millisecond
)

// An Import is one run over one file.
type Import struct {
	*account.Service
	// Reject is told of each bad row.
	Reject func(line int, problem error)
	// Progress is told how many accounts have been written.
	Progress func(written int)

	// Run counts these. The last two count among New.
	New, Present, Unverified, WithoutPassword int

	rejected int
}

// Run checks the whole file against itself and the database, and then writes it.
func (im *Import) Run(ctx context.Context, file *userfile.Reader, dryRun bool) error {
	rows, err := newSpool()
	if err != nil {
		return err
	}
	defer rows.close()
	if err := im.read(ctx, file, rows); err != nil {
		return err
	}
	if err := rows.findRepeats(im.reject); err != nil {
		return err
	}
	places, err := rows.inWritingOrder()
	if err == nil {
		places, err = im.missing(ctx, rows, places)
	}
	switch {
	case err != nil:
		return err
	case im.rejected > 0:
		return fmt.Errorf("nothing was imported: the file has %d problem(s)", im.rejected)
	case dryRun:
		return nil
	}
	if err := im.write(ctx, rows, places); err != nil {
		return fmt.Errorf("the import stopped: %w\nhint: run it again to finish", err)
	}
	return nil
}

func (im *Import) reject(line int, problem error) {
	im.rejected++
	im.Reject(line, problem)
}

func (im *Import) read(ctx context.Context, file *userfile.Reader, rows *spool) error {
	return file.Each(func(fromFile userfile.Row) error {
		user, err := im.userFrom(fromFile)
		if err != nil {
			im.reject(fromFile.Line, err)
			return ctx.Err()
		}
		return errors.Join(rows.add(row{user, fromFile.Line, fromFile.ID != ""}), ctx.Err())
	})
}

// missing keeps the rows that are not accounts yet, and rejects those that
// clash with one.
func (im *Import) missing(ctx context.Context, rows *spool, places []place) ([]place, error) {
	kept := places[:0]
	for batch := range slices.Chunk(places, batchSize) {
		loaded, users, err := rows.load(batch)
		if err != nil {
			return nil, err
		}
		namesakes, err := im.Store.Namesakes(ctx, users)
		if err != nil {
			return nil, err
		}
		existing := indexOf(namesakes)
		for i, r := range loaded {
			switch present, clash := existing.compare(r); {
			case clash != nil:
				im.reject(r.line, clash)
			case present:
				im.Present++
			default:
				im.count(r.User)
				kept = append(kept, batch[i])
			}
		}
	}
	return kept, nil
}

func (im *Import) count(user *storage.User) {
	im.New++
	if !user.Verified {
		im.Unverified++
	}
	if user.PasswordHash == "" {
		im.WithoutPassword++
	}
}

type index struct{ byID, byEmail, byUsername map[string]*storage.User }

func indexOf(users []*storage.User) index {
	x := index{map[string]*storage.User{}, map[string]*storage.User{}, map[string]*storage.User{}}
	for _, user := range users {
		x.byID[user.ID], x.byEmail[user.Email], x.byUsername[user.Username] = user, user, user
	}
	return x
}

func (x index) compare(user row) (present bool, clash error) {
	switch owner := x.byEmail[user.Email]; {
	case owner != nil && (!user.idGiven || user.ID == owner.ID):
		return true, nil
	case owner != nil:
		return false, fmt.Errorf("%s already has an account, with the id %s", user.Email, owner.ID)
	case x.byID[user.ID] != nil:
		return false, fmt.Errorf("the id %s already belongs to %s", user.ID, x.byID[user.ID].Email)
	case user.Username != "" && x.byUsername[user.Username] != nil:
		return false, fmt.Errorf("the username %s already belongs to %s", user.Username, x.byUsername[user.Username].Email)
	}
	return false, nil
}

func (im *Import) write(ctx context.Context, rows *spool, places []place) error {
	written := 0
	for batch := range slices.Chunk(places, batchSize) {
		free := time.After(pause)
		_, users, err := rows.load(batch)
		if err != nil {
			return err
		}
		<-free
		if err := im.AddAll(ctx, users); err != nil {
			return err
		}
		written += len(batch)
		im.Progress(written)
	}
	return nil
}
