package dev.shunter.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.ConditionalExpressionTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TreeScanner;
import com.sun.source.util.Trees;
import dev.shunter.cli.testing.Child;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;

/** Rules for the shipped source that neither the formatter nor Error Prone has. */
class StyleTest {
    private static final Pattern VAGUE = Pattern.compile("/\\*\\*[\\s*]*(Likewise|The same)\\b");

    @Test
    void noConditionalIsInsideAnother() throws IOException {
        JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
        List<String> nested = new ArrayList<>();
        try (StandardJavaFileManager files = compiler.getStandardFileManager(null, null, UTF_8)) {
            JavacTask task = (JavacTask)
                    compiler.getTask(null, files, null, null, null, files.getJavaFileObjectsFromPaths(sources()));
            for (CompilationUnitTree unit : task.parse()) {
                new TreeScanner<Void, Boolean>() {
                    @Override
                    public Void visitConditionalExpression(ConditionalExpressionTree choice, Boolean inside) {
                        if (inside) {
                            long start =
                                    Trees.instance(task).getSourcePositions().getStartPosition(unit, choice);
                            nested.add(unit.getSourceFile().getName() + ":"
                                    + unit.getLineMap().getLineNumber(start));
                        }
                        return super.visitConditionalExpression(choice, true);
                    }
                }.scan(unit, false);
            }
        }
        assertThat(nested).isEmpty();
    }

    /** An editor shows a comment by itself, without the one above it. */
    @Test
    void noCommentLeansOnTheOneBefore() throws IOException {
        assertThat(sources())
                .hasSizeGreaterThan(400)
                .filteredOn(file -> VAGUE.matcher(Child.read(file)).find())
                .isEmpty();
    }

    private static List<Path> sources() throws IOException {
        try (Stream<Path> all = Files.walk(Child.ROOT)) {
            return all.filter(file -> Child.ROOT
                            .relativize(file)
                            .toString()
                            .matches("(?!benchmarks)[^/]+/src/main/java/.*\\.java"))
                    .toList();
        }
    }
}
