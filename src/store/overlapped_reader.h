/* Runs many small tasks that read pages, with their reads in flight together.
 *
 * A task looks pages up in the reader's cache (store/locate.h). When one is missing the task
 * returns, and is called again once that page has been read; meanwhile other tasks go on. One
 * thread to a reader. */
#ifndef HW_STORE_OVERLAPPED_READER_H
#define HW_STORE_OVERLAPPED_READER_H

#include "store/locate.h"

typedef struct hw_overlapped_reader hw_overlapped_reader;

/* Does as much of task number `task` as the cache allows. Returns HW_FOUND when the task is done,
 * and otherwise what the failed look-up returned. A page is valid only until this returns. `entry`
 * is below the reader's width, and is the task's alone until it is done, so it can index the task's
 * state. `resumed` is false on the task's first call. */
typedef hw_lookup_status (*hw_read_task)(void *user, hw_cache *cache, uint64_t task, unsigned entry,
                                         bool resumed);

/* The bytes that a reader with a cache of `frames` pages allocates. */
size_t hw_overlapped_reader_memory(const hw_dataset *dataset, uint64_t frames);

/* The most frames whose reader fits in `memory` bytes; 0 if not even HW_CACHE_MIN_FRAMES do. */
uint64_t hw_overlapped_reader_frames(const hw_dataset *dataset, size_t memory);

/* How many tasks a reader with that many frames keeps under way: its width. */
unsigned hw_overlapped_reader_width(uint64_t frames);

/* Requires at least HW_CACHE_MIN_FRAMES. Free `*out` even after a failure. */
hw_status hw_overlapped_reader_new(hw_dataset *dataset, uint64_t frames,
                                   hw_overlapped_reader **out);

/* Accepts NULL. */
void hw_overlapped_reader_free(hw_overlapped_reader *reader);

/* Starts the tasks from 0 to `count` - 1 in order, and returns when all are done. They finish in
 * any order. After a failure the reader can only be freed. */
hw_status hw_overlapped_reader_run(hw_overlapped_reader *reader, uint64_t count, hw_read_task task,
                                   void *user);

/* The same in stages, for a caller that has other work to do while the reads are in flight. `begin`
 * requires that no task is under way. `add` starts one, after waiting for an idle entry if need be.
 * `finish` returns when all are done. */
void hw_overlapped_reader_begin(hw_overlapped_reader *reader, hw_read_task task, void *user);
hw_status hw_overlapped_reader_add(hw_overlapped_reader *reader, uint64_t task);
hw_status hw_overlapped_reader_finish(hw_overlapped_reader *reader);

/* Waits for one read, and resumes the tasks that need its page. Requires a task under way. */
hw_status hw_overlapped_reader_wait(hw_overlapped_reader *reader);

/* Resumes the tasks whose reads have finished, and hands the system the reads that were held back
 * to make a batch. Never waits. */
hw_status hw_overlapped_reader_poll(hw_overlapped_reader *reader);

#endif
