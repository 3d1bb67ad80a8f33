package parallel

import "sync"

// Mutex is a lock to hold while a user's callback runs. Under testing/synctest a wait for
// it is durable, unlike one for a [sync.Mutex], so the clock moves on if the callback sleeps.
// The zero value is unlocked.
type Mutex struct {
	once  sync.Once
	token chan struct{} // full while locked
}

// Lock waits until m is free, and takes it.
func (m *Mutex) Lock() {
	m.once.Do(func() { m.token = make(chan struct{}, 1) })
	m.token <- struct{}{}
}

// Unlock frees m.
func (m *Mutex) Unlock() { <-m.token }
