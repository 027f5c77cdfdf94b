// After figure 6.2 of Pratikakis's dissertation. One function
// serves both counters, and only one of them races.
#include <pthread.h>

pthread_mutex_t hits_lock, misses_lock;
int hits, misses;

void add(pthread_mutex_t *lock, int *counter) {
  pthread_mutex_lock(lock);
  *counter += 1;
  pthread_mutex_unlock(lock);
}

void *serve(void *unused) {
  add(&hits_lock, &hits);
  add(&misses_lock, &misses);
  return NULL;
}

int main(void) {
  pthread_t server;
  pthread_create(&server, NULL, serve, NULL);
  add(&hits_lock, &hits);
  add(&hits_lock, &misses);
  return pthread_join(server, NULL);
}
