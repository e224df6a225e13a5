package account

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"time"

	"lintel/internal/opaque"
	"lintel/internal/password"
	"lintel/internal/userfile"
	"lintel/storage"
)

// importBatch is how many rows share a query or a transaction.
const importBatch = 2000

// ErrBadRows means that an import found problems, and wrote nothing.
var ErrBadRows = errors.New("nothing was imported")

// An Import moves the accounts in a file in. Accounts that are already there are
// left as they are, so it can be run again.
type Import struct {
	*Service
	File *userfile.Reader
	// Reject is told of each bad row.
	Reject func(line int, problem error)
	// Progress is told how many accounts have been written.
	Progress func(written int)

	// Check counts these. The last two count among New.
	New, Present, Unverified, WithoutPassword int

	rejected int
}

// An importRow is an account that may not have an ID yet.
type importRow struct {
	line int
	user *storage.User
}

// Check reads the whole file, and compares it with itself and with the database.
func (im *Import) Check(ctx context.Context) error {
	var seen repeats
	err := im.inBatches(func(batch []importRow) error {
		for _, row := range batch {
			seen.add(row)
		}
		missing, err := im.missing(ctx, batch)
		im.New, im.Present = im.New+len(missing), im.Present+len(batch)-len(missing)
		for _, user := range missing {
			if !user.Verified {
				im.Unverified++
			}
			if user.PasswordHash == "" {
				im.WithoutPassword++
			}
		}
		return err
	})
	if err != nil {
		return err
	}
	if seen.report(im.reject); im.rejected > 0 {
		return fmt.Errorf("%w: the file has %d problem(s)", ErrBadRows, im.rejected)
	}
	return nil
}

// Write adds the accounts that Check found to be new.
func (im *Import) Write(ctx context.Context) error {
	written := 0
	return im.inBatches(func(batch []importRow) error {
		missing, err := im.missing(ctx, batch)
		if err == nil && im.rejected > 0 {
			err = errors.New("the file or the accounts changed during the import")
		}
		if err != nil || len(missing) == 0 {
			return err
		}
		for _, user := range missing {
			if user.ID == "" {
				user.ID = opaque.ID()
			}
		}
		err = im.Store.Write(ctx, func(ctx context.Context, tx *storage.Tx) error {
			if err := tx.CreateUsers(ctx, missing); err != nil {
				return takenIfDuplicate(err)
			}
			return im.Record(ctx, tx, Visitor{}, storage.Event{Kind: "users_imported", Detail: fmt.Sprintf("%d accounts", len(missing))})
		})
		if err == nil {
			written += len(missing)
			im.Progress(written)
		}
		return err
	})
}

func (im *Import) reject(line int, problem error) {
	im.rejected++
	im.Reject(line, problem)
}

func (im *Import) inBatches(handle func([]importRow) error) error {
	var batch []importRow
	err := im.File.Each(func(row userfile.Row) error {
		user, err := im.userFrom(row)
		if err != nil {
			im.reject(row.Line, err)
			return nil
		}
		if batch = append(batch, importRow{row.Line, user}); len(batch) < importBatch {
			return nil
		}
		defer func() { batch = batch[:0] }()
		return handle(batch)
	})
	if err != nil {
		return err
	}
	return handle(batch)
}

var subject = regexp.MustCompile(`^[ -~]*$`) // OpenID Connect Core §2

func (im *Import) userFrom(row userfile.Row) (*storage.User, error) {
	switch {
	case row.Problem != nil:
		return nil, row.Problem
	case row.Email == "":
		return nil, errors.New("the email is missing")
	case len(row.ID) > 255 || !subject.MatchString(row.ID):
		return nil, errors.New("the id must be at most 255 ASCII characters")
	case im.Config.Client(row.ID) != nil:
		return nil, fmt.Errorf("the id %s is a client's, and would give both the same sub", row.ID)
	}
	user, err := Profile{Email: row.Email, Name: row.Name, Username: row.Username, Groups: row.Groups, Verified: row.EmailVerified}.User()
	if err != nil {
		return nil, err
	}
	user.ID, user.Disabled, user.PasswordHash, user.CreatedAt = row.ID, row.Disabled, row.PasswordHash, storage.Now()
	if row.CreatedAt.After(time.Unix(0, 0)) {
		user.CreatedAt = storage.Time(row.CreatedAt.UnixMicro())
	}
	if row.PasswordHash == "" {
		return user, nil
	}
	if user.ImportedKind, err = password.Kind(row.PasswordHash); err != nil {
		return nil, fmt.Errorf("password_hash: %w", err)
	}
	if row.PasswordNormalized && password.IsOwn(user.ImportedKind) {
		user.ImportedKind = ""
	}
	return user, nil
}

// missing returns the rows that are not accounts yet, and rejects those that
// clash with one.
func (im *Import) missing(ctx context.Context, batch []importRow) (missing []*storage.User, err error) {
	users := make([]*storage.User, len(batch))
	for i, row := range batch {
		users[i] = row.user
	}
	existing, err := im.Store.Namesakes(ctx, users)
	if err != nil {
		return nil, err
	}
	byID, byEmail, byUsername := map[string]*storage.User{}, map[string]*storage.User{}, map[string]*storage.User{}
	for _, user := range existing {
		byID[user.ID], byEmail[user.Email], byUsername[user.Username] = user, user, user
	}
	for _, row := range batch {
		switch user, owner := row.user, byEmail[row.user.Email]; {
		case owner != nil && (user.ID == "" || user.ID == owner.ID):
		case owner != nil:
			im.reject(row.line, fmt.Errorf("%s already has an account, with the id %s", user.Email, owner.ID))
		case byID[user.ID] != nil:
			im.reject(row.line, fmt.Errorf("the id %s already belongs to %s", user.ID, byID[user.ID].Email))
		case user.Username != "" && byUsername[user.Username] != nil:
			im.reject(row.line, fmt.Errorf("the username %s already belongs to %s", user.Username, byUsername[user.Username].Email))
		default:
			missing = append(missing, user)
		}
	}
	return missing, nil
}

// RecordOf returns an account as an export has it.
func RecordOf(user *storage.User) userfile.Record {
	return userfile.Record{
		ID: user.ID, Email: user.Email, Name: user.Name, Username: user.Username, EmailVerified: user.Verified,
		Groups: append([]string{}, user.Groups...), Disabled: user.Disabled, CreatedAt: user.CreatedAt.UTC(),
		PasswordHash: user.PasswordHash, PasswordNormalized: user.PasswordHash != "" && user.ImportedKind == "",
	}
}
