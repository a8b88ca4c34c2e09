// Package clients has only tests. They drive the walkbook command with today's Jupyter programs:
// JupyterLab with ipywidgets, Jupyter Server as a gateway client, jupyter_kernel_test, papermill, jupytext and nbconvert.
package clients
