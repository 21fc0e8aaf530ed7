"""The four parts of a model: its mean, its long-run level, its dynamics and its error law.

    y_t = x_t′b + u_t,    u_t = s_t v_t,    v_t = √g_t z_t

The mean gives x, the level s, the dynamics g and the error law the density of z.
In the code, u is a *residual*, v a *shock* and z an *error*. s² is the *long-run* variance, and g
the *short-run* one.
"""
