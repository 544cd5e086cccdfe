/* The type Job: one library call, on a thread of its own. The Python thread waits for it without
 * the GIL, serves its requests (channel.h), and notices Ctrl-C meanwhile. Closing or collecting a
 * job cancels the call and waits until it has stopped. */
#ifndef HOPWALK_PYTHON_JOB_H
#define HOPWALK_PYTHON_JOB_H

#include <Python.h>

extern PyTypeObject job_type;

#endif
