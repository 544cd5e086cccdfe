/* Starts and stops a job's thread, and turns its requests and replies into Python objects. One
 * Python thread at a time uses a job; hopwalk/_call.py drives it. */
#include "job.h"

#include "calls.h"
#include "handle.h"
#include "objects.h"
#include "streams.h"

#include <errno.h>
#include <unistd.h>

typedef struct job {
    PyObject base;
    handle *handle; /* claimed by the job; NULL once it is closed */
    const call *call;
    call_state state;
    PyObject *kept;       /* what the state points into */
    PyObject *kept_array; /* likewise, the array that is being filled */
    request *request;     /* the one that awaits a reply */
    pthread_t thread;
    bool has_thread;
    pid_t process; /* that has the thread; a forked child does not */
    hw_status status;
} job;

static void *run_job(void *argument) {
    job *self = argument;
    self->status = self->call->run(&self->state);
    channel_close(&self->state.channel);
    return NULL;
}

static void join_thread(job *self) {
    if (!self->has_thread)
        return;
    self->has_thread = false;
    PyThreadState *thread = PyEval_SaveThread();
    pthread_join(self->thread, NULL);
    PyEval_RestoreThread(thread);
}

static void close_job(job *self) {
    hw_context *context = self->state.context;
    self->request = NULL;
    if (self->handle && self->process == getpid()) {
        hw_context_cancel(context);
        channel_close(&self->state.channel);
        join_thread(self);
        hw_result_free(self->state.result);
        hw_result_free(self->state.plot_result);
        hw_context_reset_cancel(context);
        hw_context_set_progress(context, NULL, NULL);
        hw_context_set_remarks(context, NULL, NULL);
        self->handle->busy = false;
    }
    Py_CLEAR(self->handle);
    Py_CLEAR(self->kept);
    Py_CLEAR(self->kept_array);
}

static void free_job(job *self) {
    close_job(self);
    Py_TYPE(self)->tp_free(self);
}

static bool start_job(job *self, bool reports_progress) {
    call_state *state = &self->state;
    hw_context_set_seed(state->context, state->extras.seed);
    hw_context_set_force(state->context, state->extras.force);
    if (state->extras.is_short) {
        channel_close(&state->channel); /* so that a request would fail, and not wait for ever */
        PyThreadState *thread = PyEval_SaveThread();
        self->status = self->call->run(state);
        PyEval_RestoreThread(thread);
        return true;
    }
    if (reports_progress) {
        hw_context_set_progress(state->context, request_progress, &state->channel);
        hw_context_set_remarks(state->context, request_remark, &state->channel);
    }
    errno = pthread_create(&self->thread, NULL, run_job, self);
    self->has_thread = errno == 0;
    if (!self->has_thread)
        PyErr_SetFromErrno(PyExc_OSError);
    return self->has_thread;
}

static PyObject *new_job(PyTypeObject *type, PyObject *arguments, PyObject *keywords) {
    (void)keywords;
    handle *owner;
    const char *name;
    PyObject *options, *extras;
    int reports_progress;
    if (!PyArg_ParseTuple(arguments, "O!sOOp", &handle_type, &owner, &name, &options, &extras,
                          &reports_progress))
        return NULL;
    job *self = (job *)type->tp_alloc(type, 0);
    if (!self)
        return NULL;
    self->process = getpid();
    self->state.context = owner->context;
    self->state.dataset = owner->dataset;
    channel_init(&self->state.channel);
    self->kept = PyList_New(0);
    self->call = self->kept ? prepare_call(name, &self->state, options, extras, self->kept) : NULL;
    if (self->call && handle_claim(owner)) {
        Py_INCREF(owner);
        self->handle = owner;
    }
    if (!self->handle || !start_job(self, reports_progress))
        Py_CLEAR(self);
    return (PyObject *)self;
}

static bool is_open(const job *self) {
    if (!self->handle)
        PyErr_SetString(PyExc_RuntimeError, "the job is closed");
    else if (self->process != getpid())
        PyErr_SetString(PyExc_RuntimeError,
                        "a call cannot go on in a forked process; make it again there");
    return !PyErr_Occurred();
}

static PyObject *hops_object(const hw_neighbourhood_batch *batch) {
    PyObject *nodes = counts_object(batch->nodes_per_hop, batch->hops + 1);
    return Py_BuildValue("s(NN)", "neighbourhoods", nodes,
                         nodes ? counts_object(batch->edges_per_hop, batch->hops) : NULL);
}

/* The id, and a dict of the attributes' text. */
static PyObject *crawled_object(const hw_crawled_node *node) {
    PyObject *attributes = PyDict_New();
    for (size_t i = 0; attributes && i < node->attribute_count; i++) {
        PyObject *name = text_object(node->names[i]);
        PyObject *value = name ? text_object(node->values[i]) : NULL;
        if (!value || PyDict_SetItem(attributes, name, value) != 0)
            Py_CLEAR(attributes);
        Py_XDECREF(name);
        Py_XDECREF(value);
    }
    return Py_BuildValue("s(NN)", "function", attributes ? text_object(node->id) : NULL,
                         attributes);
}

static PyObject *request_object(const request *posted) {
    typedef unsigned long long count;
    switch (posted->kind) {
    case REQUEST_PROGRESS:
        return Py_BuildValue("s(NKKN)", "progress", text_object(posted->text), (count)posted->done,
                             (count)posted->total, text_object(posted->unit ? posted->unit : ""));
    case REQUEST_REMARK:
        return Py_BuildValue("s(N)", "remark", text_object(posted->text));
    case REQUEST_ARRAY:
        return Py_BuildValue("s(KKK)", "array", (count)posted->batch->rows,
                             (count)posted->batch->columns, (count)posted->batch->item_size);
    case REQUEST_NEIGHBOURHOODS:
        return hops_object(posted->neighbourhoods);
    case REQUEST_QUESTION:
        return Py_BuildValue("s(N)", "callback", text_object(posted->text));
    case REQUEST_CRAWLED_NODE:
        return crawled_object(posted->crawled);
    case REQUEST_STREAM:
        return Py_BuildValue("s(O)", "stream", posted->producer);
    default:
        return Py_BuildValue("s(K)", "callback", (count)posted->node);
    }
}

static PyObject *outcome_object(job *self) {
    join_thread(self);
    if (self->status != HW_OK)
        return raise_status(self->state.context, self->status);
    PyObject *result = result_object(self->state.result);
    return Py_BuildValue("s(NN)", "done", result,
                         result ? result_object(self->state.plot_result) : NULL);
}

static PyObject *wait_for_job(job *self, PyObject *unused) {
    (void)unused;
    if (!is_open(self))
        return NULL;
    for (bool closed = false; !closed;) {
        PyThreadState *thread = PyEval_SaveThread();
        self->request = channel_wait(&self->state.channel, &closed);
        PyEval_RestoreThread(thread);
        if (PyErr_CheckSignals() != 0)
            return NULL;
        if (self->request)
            return request_object(self->request);
    }
    return outcome_object(self);
}

/* The memory of an array that must have `wanted` cells; NULL on failure. The last array is whole by
 * now, so the job lets go of it. */
static void *take_array(job *self, PyObject *array, size_t item_size, size_t wanted) {
    size_t count = 0;
    Py_XSETREF(self->kept_array, PyList_New(0));
    void *cells = self->kept_array ? keep_array(array, item_size, &count, self->kept_array) : NULL;
    if (cells && count != wanted)
        return PyErr_Format(PyExc_ValueError, "the array does not have the batch's shape");
    return cells;
}

/* Fills one array with the nodes, the neighbours and the nodes that drew them, in that order. */
static bool copy_neighbourhoods(job *self, PyObject *array) {
    const hw_neighbourhood_batch *batch = self->request->neighbourhoods;
    size_t nodes = batch->node_count, edges = batch->edge_count;
    int64_t *cells = take_array(self, array, sizeof *cells, nodes + 2 * edges);
    if (!cells)
        return false;
    PyThreadState *thread = PyEval_SaveThread();
    memcpy(cells, batch->nodes, nodes * sizeof *cells);
    if (edges > 0) {
        memcpy(cells + nodes, batch->neighbours, edges * sizeof *cells);
        memcpy(cells + nodes + edges, batch->drawn_by, edges * sizeof *cells);
    }
    PyEval_RestoreThread(thread);
    return true;
}

static bool take_reply(job *self, PyObject *value) {
    const hw_walk_batch *walks = self->request->batch;
    const char *json;
    switch (self->request->kind) {
    case REQUEST_ARRAY:
        self->request->cells =
            take_array(self, value, walks->item_size, walks->rows * walks->columns);
        return self->request->cells != NULL;
    case REQUEST_NEIGHBOURHOODS:
        return copy_neighbourhoods(self, value);
    case REQUEST_QUESTION:
        if ((json = PyUnicode_AsUTF8(value)))
            hw_answer_set_json(self->request->answer, json);
        return json != NULL;
    case REQUEST_STREAM:
        return take_stream(value, self->request->stream);
    case REQUEST_NODE:
    case REQUEST_CRAWLED_NODE:
        return PyArg_Parse(value, "d", &self->request->value);
    default:
        return true;
    }
}

static PyObject *reply_to_job(job *self, PyObject *value) {
    if (!is_open(self))
        return NULL;
    if (!self->request)
        return PyErr_Format(PyExc_RuntimeError, "no request awaits a reply");
    if (!take_reply(self, value))
        return NULL;
    self->request = NULL;
    channel_reply(&self->state.channel);
    Py_RETURN_NONE;
}

static PyObject *close_method(job *self, PyObject *unused) {
    (void)unused;
    close_job(self);
    Py_RETURN_NONE;
}

static PyMethodDef methods[] = {{"wait", (PyCFunction)wait_for_job, METH_NOARGS, NULL},
                                {"reply", (PyCFunction)reply_to_job, METH_O, NULL},
                                {"close", (PyCFunction)close_method, METH_NOARGS, NULL},
                                {0}};

PyTypeObject job_type = {.tp_name = "hopwalk._core.Job",
                         .tp_basicsize = sizeof(job),
                         .tp_flags = Py_TPFLAGS_DEFAULT,
                         .tp_new = new_job,
                         .tp_dealloc = (destructor)free_job,
                         .tp_methods = methods,
                         .ob_base = PyVarObject_HEAD_INIT(NULL, 0)};
