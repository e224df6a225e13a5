package account

import (
	"cmp"
	"context"
	"errors"

	"lintel/storage"
)

// A change edits a locked account, and may write more in the same transaction.
type change func(context.Context, *storage.Tx, *storage.User) error

func (s *Service) changeUser(ctx context.Context, id string, apply change) error {
	return s.Store.Write(ctx, func(ctx context.Context, tx *storage.Tx) error { return changeIn(ctx, tx, id, apply) })
}

func changeIn(ctx context.Context, tx *storage.Tx, id string, apply change) error {
	user, err := tx.LockUser(ctx, id)
	if err != nil {
		return err
	}
	if err := apply(ctx, tx, user); err != nil {
		return err
	}
	return takenIfDuplicate(tx.UpdateUser(ctx, user))
}

// inSession wraps a change so that it fails if the session has ended meanwhile.
func inSession(session *storage.Session, apply change) change {
	return func(ctx context.Context, tx *storage.Tx, user *storage.User) error {
		if live, err := storage.Optional(tx.LockSession(ctx, session.ID)); live == nil {
			return cmp.Or(err, ErrSignInAgain)
		}
		return apply(ctx, tx, user)
	}
}

func takenIfDuplicate(err error) error {
	if errors.Is(err, storage.ErrDuplicate) {
		return ErrTaken
	}
	return err
}
