package account

import (
	"context"

	"lintel/internal/lang"
	"lintel/storage"
)

// ChooseLanguage saves the language of a session's account.
func (s *Service) ChooseLanguage(ctx context.Context, session *storage.Session, l *lang.Language) error {
	return s.changeOwn(ctx, session, func(_ context.Context, _ *storage.Tx, user *storage.User) error {
		if user.Locale == l.Tag {
			return errNoChange
		}
		user.Locale = l.Tag
		return nil
	})
}
