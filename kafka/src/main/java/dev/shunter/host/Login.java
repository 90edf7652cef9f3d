package dev.shunter.host;

import com.sun.security.auth.module.UnixSystem;

/** The account that this process runs under. */
public final class Login {

    private Login() {}

    /** An account with no name goes by its number, as it does in the owner of a file. */
    public static String name() {
        String name = System.getProperty("user.name");
        return name.equals("?") ? Long.toString(new UnixSystem().getUid()) : name;
    }
}
