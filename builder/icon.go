package builder

import "github.com/sheaf/sheaf/internal/wrap/exe"

func (s *settings) readIcon() (err error) {
	if s.Icon == nil {
		return nil
	}
	if s.icon, err = exe.ParseIcon(s.Icon); err == nil && s.Target != WindowsAMD64 {
		s.warn("the icon is left out: only a Windows executable has one")
	}
	return err
}
